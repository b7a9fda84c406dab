Option Explicit
{% if not mac %}

Private WithEvents Host As Application

Private Sub Workbook_Open()
    Set Host = Application
    XlvpaDescribe
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    XlvpaDescribe
End Sub
{% endif %}
