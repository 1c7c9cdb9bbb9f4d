"""Net carbon and who pays, in words, tables and charts."""
