"""One builder for each workbook that ships."""
