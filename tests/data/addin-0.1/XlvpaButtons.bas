Attribute VB_Name = "XlvpaButtons"
Option Explicit

' Every button of the ribbon. Its tag is its number in the table of actions.
Public Sub XlvpaPress(control As IRibbonControl)
    On Error GoTo failed
    #If Mac Then
        RunPython CLng(control.Tag)
    #Else
        ' Otherwise Excel interrupts a long run to say that it is waiting for another application.
        Application.DisplayAlerts = False
        XLPy.CallUDF "xlvpa.addin.excel.entry", "press", Array(CLng(control.Tag), "en", Application)
        Application.DisplayAlerts = True
    #End If
    Exit Sub
failed:
    MsgBox XlvpaNotStarted(Err.Description), vbCritical, "xlvpa"
    Application.DisplayAlerts = True
    Application.ScreenUpdating = True
    Application.StatusBar = False
End Sub
