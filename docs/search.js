// To the search, a leading hyphen excludes a word, so a flag such as --resume would find nothing.
for (const kind of ["input", "keyup"]) {
  document.addEventListener(kind, ({target}) => {
    const flags = /(^|\s)--(?=\w)/g;
    if (target.name === "query" && target.value.match(flags)) {
      target.value = target.value.replace(flags, "$1");
    }
  }, true);
}
