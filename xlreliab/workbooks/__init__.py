"""The workbooks that xlreliab writes."""
