"""What passes between our VBA and Python."""

#: Begins an answer that VBA turns into an error value. The error's number and reason follow.
MARKER = "#xlvpa error "
#: Begins an answer that asks for the call again, with the sheets whose numbers follow.
WANTS_SHEETS = "#xlvpa sheets"
UDF_MODULE, ENTRY_MODULE = "xlvpa.addin.udfs", "xlvpa.addin.excel.entry"
ADDIN_NAME = "xlvpa.xlam"
#: xlwings' AppleScript under our own name, so that removing it breaks no other add-in.
MAC_SCRIPT = "xlvpa.applescript"
