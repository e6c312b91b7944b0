# Runs irace on the scenario in this folder, and has the process on stdin and stdout do its runs.
answers <- file("stdin", "r")

tell <- function(word, configuration) {
  values <- unlist(configuration)
  values <- values[!is.na(values) & !startsWith(names(values), ".")]
  cat("\n", word, " ", paste0(names(values), "=", values, collapse = " "), "\n", sep = "")
  flush(stdout())
}

scenario <- irace::readScenario("scenario.txt")
scenario$seed <- as.integer(commandArgs(trailingOnly = TRUE)[1])
scenario$logFile <- ""
scenario$targetRunner <- function(experiment, scenario) {
  tell(paste("RUN", experiment$id.instance, experiment$seed), experiment$configuration)
  list(cost = as.numeric(readLines(answers, 1)))
}
parameters <- irace::readParameters(scenario$parameterFile)
tell("BEST", irace::irace(scenario, parameters)[1, ])
