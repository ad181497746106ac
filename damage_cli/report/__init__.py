"""The house style of printouts: number fields, tables, pages and plots."""
