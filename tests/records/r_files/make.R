# Writes the R files of test_read_frames.py: Rscript make.R, in this folder. The animals are made up.
lions <- data.frame(
  id = c("007", "Río", "NA"),
  sex = factor(c("m", "f", NA), levels = c("m", "f")),
  birth_date = as.Date(c("1990-03-25", "1965-03-25", "1990-03-25")),
  first_date = as.POSIXct(c("1994-03-25", "1965-03-25", "1990-03-25"), tz = "Pacific/Auckland"),
  last_date = as.Date(c("2002-03-25", "1973-03-25", NA)),
  fate = c("missing", "dead", "alive"),
  immigrant = c(TRUE, FALSE, FALSE),
  expert = c(TRUE, NA, NA),
  habitat = factor(c("plain", "wood", NA), levels = c("wood", "plain")),
  litter = c(2L, NA, 3L),
  mass = c(180.5, NA, 99),
  note = c("a", NA, "b")
)
saveRDS(lions, "lions.rds")

# As dplyr and data.table leave them.
tibble <- lions
class(tibble) <- c("tbl_df", "tbl", "data.frame")
tibble$birth_date <- structure(as.integer(lions$birth_date), class = c("IDate", "Date"))
tibble$mass <- scale(lions$mass)
attr(tibble, ".internal.selfref") <- new("externalptr")
tibble$cubs <- list(1:2, NULL, "x")
saveRDS(tibble, "tibble.rds", compress = "xz")

rain <- data.frame(month = 1:2, mm = c(80, 95))
unclassed <- transform(lions, last_date = as.numeric(last_date))
named <- data.frame(sex = c("f", "m"), last_age = c(4, 2), fate = "dead", row.names = c("Ada", "Bo"))
days <- transform(named, last_age = as.difftime(c(400, 20), units = "days"))
title <- "Pride study"
double <- function(x) 2 * x
model <- lm(mm ~ month, rain)
save(lions, rain, title, double, model, file = "workspace.RData", compress = "bzip2")
study <- list(named = named, days = days)
save(lions, unclassed, study, file = "several.RData", version = 2)
saveRDS(1:3, "numbers.rds", ascii = TRUE, compress = FALSE)
