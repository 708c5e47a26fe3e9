"""Binary tables: workbooks and Parquet."""
