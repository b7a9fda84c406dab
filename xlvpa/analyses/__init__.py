"""The further analyses, each declared once for every front end."""
