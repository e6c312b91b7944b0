# Runs irace on the scenario in this folder, and has the process on stdin and stdout do its runs.
answers <- file("stdin", "r")

scenario <- irace::readScenario("scenario.txt")
scenario$seed <- as.integer(commandArgs(trailingOnly = TRUE)[1])
scenario$logFile <- ""
scenario$targetRunner <- function(experiment, scenario) {
  values <- unlist(experiment$configuration)
  values <- values[!is.na(values) & !startsWith(names(values), ".")]
  switches <- paste0(names(values), "=", values, collapse = " ")
  cat("\nRUN", experiment$id.configuration, experiment$id.instance, experiment$seed, switches, "\n")
  flush(stdout())
  list(cost = as.numeric(readLines(answers, 1)))
}
invisible(irace::irace(scenario, irace::readParameters(scenario$parameterFile)))
