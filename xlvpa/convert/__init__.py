"""`xlvpa convert`: old workbooks as xlvpa workbooks, in batches."""
