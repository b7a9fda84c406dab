"""`xlvpa solve`: the Solver models stored in a workbook, solved again without Excel."""
