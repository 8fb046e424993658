# Print the expected values of test_regression.py. Run it with Rscript, in this folder.
suppressMessages({
  library(clubSandwich)
  library(nlme)
})
data <- read.delim("club_sandwich.tsv")
show <- function(fit, cluster) {
  tests <- as.data.frame(coef_test(fit, vcov = vcovCR(fit, cluster, "CR2")))
  print(as.matrix(tests[-1, c("beta", "SE", "df_Satt", "p_Satt")]), digits = 8)
}

show(lm(share ~ arm + dose, data), seq_len(nrow(data)))
show(lm(unrelated ~ arm * visit, data), data$subject)
# The correlation within subjects is the one that we estimate.
alike <- corCompSymm(0.6085414144726725, ~ 1 | subject, fixed = TRUE)
show(gls(share ~ arm * visit, data, alike), data$subject)
