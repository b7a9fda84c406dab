Option Explicit

Private WithEvents Host As Application

Private Sub Workbook_Open()
    #If Mac Then
    #Else
        Set Host = Application
        XlvpaDescribe
    #End If
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    XlvpaDescribe
End Sub
