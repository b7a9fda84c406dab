Attribute VB_Name = "XlvpaHelp"
' The text of the Insert Function dialog.
Option Explicit
Option Private Module

Private described As Boolean, describing As Boolean

' Excel may refuse this for a hidden workbook, which an add-in is. It is tried until it works.
Public Sub XlvpaDescribe()
    ' Showing the add-in activates it, which brings us here again.
    If described Or describing Then Exit Sub
    describing = True
    On Error Resume Next
    described = AllDescribed()
    If Not described Then
        ThisWorkbook.IsAddin = False
        described = AllDescribed()
        ThisWorkbook.IsAddin = True
    End If
    ThisWorkbook.Saved = True
    describing = False
End Sub

Private Function AllDescribed() As Boolean
    On Error GoTo refused
{% for function in functions %}
    Describe_{{ function.name }}
{% endfor %}
    AllDescribed = True
refused:
End Function
{% for function in functions %}

Private Sub Describe_{{ function.name }}()
    Dim about As String, notes(1 To {{ function.arguments | length }}) As String
    about = {{ function.help | brief | text }}
{% for argument in function.arguments %}
    notes({{ loop.index }}) = {{ argument.help | brief | text }}
{% endfor %}
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!{{ function.name }}", _
        Description:=about, Category:="xlvpa", ArgumentDescriptions:=notes
End Sub
{% endfor %}
