description: The chain of 50 that Li et al. bootstrap in 2.0 s
topology: line-50
scheme: ibab
options: {reply: raw}
