"""Links of stock GNU Radio blocks, with delayed coding and an ordinary scheme on each."""
