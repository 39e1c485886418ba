# Relates each winter's wind off Haida Gwaii to El Niño. It needs jsonlite.
#   Rscript examples/winters.R [http://localhost:4000]
gateway <- c(commandArgs(trailingOnly = TRUE), "http://localhost:4000")[1]

ask <- function(query, variables) {
  encode <- function(text) URLencode(as.character(text), reserved = TRUE, repeated = TRUE)
  json <- jsonlite::toJSON(variables, auto_unbox = TRUE, digits = NA)
  reply <- jsonlite::fromJSON(url(paste0(gateway, "/graphql?query=", encode(query), "&variables=", encode(json))))
  if (!is.null(reply$errors)) stop(reply$errors$message[1], call. = FALSE)
  reply$data
}

result <- ask(
  "query ($variables: [ID!]!, $regions: [RegionSelector!]!, $time: TimeSelector) {
    fetch(variables: $variables, regions: $regions, time: $time) { table { csv } warnings { message } }
  }",
  list(
    variables = c("demo-winds/UWND", "demo-nino/nino12"),
    regions = list(set = "demo-areas", names = "Haida Gwaii"),
    time = list(from = "1982", to = "1992", months = 1:3, step = "YEAR")
  )
)$fetch
for (text in result$warnings$message) warning(text, call. = FALSE)

winters <- read.csv(text = result$table$csv)
write.csv(winters[c("year", "UWND_mean", "nino12_mean")], row.names = FALSE, quote = FALSE)
message(sprintf("Correlation: %.2f", cor(winters$UWND_mean, winters$nino12_mean)))
