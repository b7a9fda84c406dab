"""Runs inside LibreOffice, and passes work to xlvpa in a child process. It needs only UNO."""
