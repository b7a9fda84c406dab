"""What passes between our VBA and Python."""

from xlvpa.core.text import Text

#: Begins an answer that VBA turns into an error value. The error's number and reason follow.
MARKER = "#xlvpa error "
#: Begins an answer that asks for the call again, with the sheets whose numbers follow.
WANTS_SHEETS = "#xlvpa sheets"
#: Begins an answer that asks for the call again, with the values of the blocks that follow.
WANTS_CELLS = "#xlvpa cells"
UDF_MODULE, ENTRY_MODULE = "xlvpa.addin.udfs", "xlvpa.addin.excel.entry"
ADDIN_NAME = "xlvpa.xlam"
#: xlwings' AppleScript under our own name, so that removing it breaks no other add-in.
MAC_SCRIPT = "xlvpa.applescript"
OPEN_IT = Text("Please open this page yourself: ", "次のページを開いてください: ")
OUTDATED = Text(
    "The add-in is from another version of xlvpa. Close Excel and run: xlvpa addin install",
    "アドインの版が xlvpa と異なります。Excel を終了して xlvpa addin install を実行してください。",
)
