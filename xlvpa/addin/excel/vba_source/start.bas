
' What follows is xlvpa's, in place of the procedures of xlwings that read settings and build
' command lines. A cell of any workbook can call a function of an add-in, and a shape can run its
' procedures, even private ones. So none here takes text that reaches Python or a shell.

Private Function GetConfig(ByVal configKey As String, Optional ByVal fallback As String = "") As String
    If configKey = "INTERPRETER_WIN" Then
        GetConfig = {{ interpreter | text }}
    Else
        GetConfig = fallback
    End If
End Function

Private Function XLPyCommand() As String
    XLPyCommand = {{ server_command | text }}
End Function
{% if mac %}

Private Function LogFile() As String
    LogFile = Environ("HOME") & "/xlvpa.log"
End Function

Public Sub RunPython(ByVal action As Long)
    Dim parameters As String, launcher As String, answer As String
    launcher = {{ mac_launcher | text }}
    parameters = "false;|" & launcher & "|from xlvpa.addin.excel.entry import press_on_mac; " & _
        "press_on_mac('" & XlvpaButtonKey(action) & "', '{{ language }}')|xlvpa.xlam|" & _
        Left$(Application.Path, Len(Application.Path) - 4) & "|" & LogFile()
    answer = AppleScriptTask("{{ wire.MAC_SCRIPT }}", "VbaHandler", parameters)
End Sub

' xlwings runs this as Python exits. The log holds whatever Python could not show by itself.
Private Sub CleanUp()
    Dim handle As Integer, content As String
    Application.StatusBar = False
    Application.ScreenUpdating = True
    On Error Resume Next
    handle = FreeFile
    Open LogFile() For Input As #handle
    content = Input$(LOF(handle), handle)
    Close #handle
    Kill LogFile()
    If Len(content) > 0 Then MsgBox Right$(content, 1000), vbCritical, "xlvpa"
End Sub
{% endif %}
