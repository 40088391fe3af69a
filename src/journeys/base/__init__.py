"""What every layer uses: errors, labels, columns, text and HTML, and safe writing."""
