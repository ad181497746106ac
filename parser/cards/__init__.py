"""Card declarations, and the reader, writer, editor and manual that they drive."""
