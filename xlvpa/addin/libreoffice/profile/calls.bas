' Written by `xlvpa addin install`, which replaces any changes.
Option Explicit

Global XlvpaProvider As Object

' A new object each time: reading a cell may call us again, and Basic cannot re-enter a method.
Private Function XlvpaScript(address As String) As Object
    If IsNull(XlvpaProvider) Then
        XlvpaProvider = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory").createScriptProvider("")
    End If
    XlvpaScript = XlvpaProvider.getScript(address)
End Function

' `passed` is the function's name and then its arguments, of which only the last can be missing.
Function XlvpaCall(passed As Variant) As Variant
    Dim last As Long, i As Long, answer As Variant
    Do While last < UBound(passed)
        If TypeName(passed(last + 1)) = "Error" Then Exit Do
        last = last + 1
    Loop
    Dim given(0 To last) As Variant
    For i = 0 To last
        If IsObject(passed(i)) And Not IsArray(passed(i)) Then
            given(i) = passed(i).CellRange
        Else
            given(i) = passed(i)
        End If
    Next i
    answer = XlvpaScript("{{ "call" | script }}").invoke(given, Array(), Array())
    If IsArray(answer) Then answer = XlvpaTable(answer)
    XlvpaCall = answer
End Function

Private Function XlvpaTable(lines As Variant) As Variant
    Dim r As Long, c As Long, one As Variant
    Dim table(0 To UBound(lines), 0 To UBound(lines(0))) As Variant
    For r = 0 To UBound(lines)
        one = lines(r)
        For c = 0 To UBound(one)
            table(r, c) = one(c)
        Next c
    Next r
    XlvpaTable = table
End Function

' These two are not functions, so that no cell can call them.
Sub XlvpaAsk(question As String, answer As String)
    answer = InputBox(question, "xlvpa", answer)
End Sub

Sub XlvpaPress(key As String, told As String)
    told = XlvpaScript("{{ "press" | script }}").invoke(Array(key), Array(), Array())
End Sub

' Runs as any document opens. Python is started only for one that has our formulas.
Sub XlvpaOpened(happening As Object)
    Dim document As Object, search As Object, i As Long
    Set document = happening.Source
    If Not document.supportsService("com.sun.star.sheet.SpreadsheetDocument") Then Exit Sub
    For i = 0 To document.Sheets.Count - 1
        Set search = document.Sheets.getByIndex(i).createSearchDescriptor()
        search.SearchRegularExpression = True
        search.SearchString = "VPA_[A-Z_]+\("
        If Not IsNull(document.Sheets.getByIndex(i).findFirst(search)) Then
            XlvpaScript("{{ "opened" | script }}").invoke Array(document), Array(), Array()
            Exit Sub
        End If
    Next i
End Sub
{% for action in actions %}

Sub Xlvpa_{{ action.key }}()
    XlvpaPress "{{ action.key }}", ""
End Sub
{% endfor %}
