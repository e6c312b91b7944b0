import linecache


def run_cells(*cells, scope=None):
    """As a notebook does: in one namespace with no file, and with each cell's text on record."""
    scope = {"__name__": "__main__"} if scope is None else scope
    for cell in cells:
        name = f"<cell {len(linecache.cache)}>"
        linecache.cache[name] = (len(cell), None, cell.splitlines(keepends=True), name)
        exec(compile(cell, name, "exec"), scope)
    return scope
