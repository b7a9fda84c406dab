Attribute VB_Name = "XlvpaHelp"
' The text of the Insert Function dialog.
Option Explicit
Option Private Module

Private described As Boolean

' Excel refuses this until a workbook is visible, so it is tried until it works.
Public Sub XlvpaDescribe()
    If described Then Exit Sub
    On Error GoTo later
{% for function in functions %}
    Describe_{{ function.name }}
{% endfor %}
    described = True
later:
    ThisWorkbook.Saved = True
End Sub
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
