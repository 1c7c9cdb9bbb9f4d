"""Plans as sentences, tables, charts, maps and files. The pages and the exports draw the same ones."""
