"""The paper's proofs in our own words, each line beside the numbers of one run."""
