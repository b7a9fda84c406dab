"""Old workbooks: finding tables, solving Solver models, converting in batches."""
