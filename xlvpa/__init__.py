"""Virtual Population Analysis for fisheries scientists who work in spreadsheets."""
