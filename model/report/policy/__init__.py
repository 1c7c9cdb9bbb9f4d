"""What a subsidy, a tax, a credit or a mandate would do: in words, a table, a chart and files."""
