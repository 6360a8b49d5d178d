# Writes objects.RData: tables with awkward columns, beside objects that are no data.
d <- data.frame(mass = c(1.5, 2, 4, 3), alive = c(0, 1, 0, 1))
model <- glm(alive ~ mass, binomial, d)
bytes <- as.raw(1:3)
average <- mean
kinds <- data.frame(
  site = factor(c("Møn", NA, "Fyn")), ok = c(TRUE, NA, FALSE), count = c(3L, NA, 5L),
  day = as.Date(c("1850-03-01", NA, "2024-04-01")),
  moment = as.POSIXct(c("2024-07-01 09:30", NA, "2024-01-01 23:00"), tz = "Europe/Copenhagen"),
  wait = as.difftime(c(1, 2, 3), units = "hours")
)
kinds$pair <- cbind(low = 1:3, high = 4:6)
kinds$notes <- list(1, "a", 1:2)
kinds$score <- structure(c(1, 98, 2), label = "How well did you sleep?", na_range = c(90, 99),
  labels = c(badly = 1, well = 2), class = c("haven_labelled_spss", "haven_labelled"))
sites <- list(north = data.frame(depth = c(1, 2)), south = data.frame(depth = c(7, 8, 9)))
for (k in 1:1200) assign(paste0("f", k), NULL)
save(list = ls(), file = "objects.RData", compress = "xz")
