Attribute VB_Name = "XlvpaButtons"
Option Explicit

' Every button of the ribbon. Its tag is its number in the table of actions.
Public Sub XlvpaPress(control As IRibbonControl)
    On Error GoTo failed
{% if mac %}
    RunPython CLng(control.Tag)
{% else %}
    Dim page As String
    ' Otherwise Excel interrupts a long job to say that it is waiting for another application.
    Application.DisplayAlerts = False
    page = XlvpaPython(True).CallUDF("{{ wire.ENTRY_MODULE }}", "press", _
        Array(XlvpaButtonKey(CLng(control.Tag)), "{{ language }}", Application))
    Application.DisplayAlerts = True
    If Len(page) = 0 Then Exit Sub
    ' A browser that Python opened would be closed together with Excel.
    On Error GoTo unopened
    ThisWorkbook.FollowHyperlink page
    Exit Sub
unopened:
    MsgBox {{ wire.OPEN_IT | text }} & page, vbInformation, "xlvpa"
{% endif %}
    Exit Sub
failed:
    MsgBox XlvpaNotStarted(Err.Description), vbCritical, "xlvpa"
    Application.DisplayAlerts = True
    Application.ScreenUpdating = True
    Application.StatusBar = False
End Sub
