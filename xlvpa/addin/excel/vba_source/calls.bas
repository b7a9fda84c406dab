Attribute VB_Name = "XlvpaCalls"
' Carries a cell function's call to Python, and its answer back.
Option Explicit
Option Private Module

{% if mac %}
Public Function XlvpaCall(ByVal functionName As String, ByVal arguments As Variant) As Variant
    XlvpaCall = Failure(functionName, {{ not_on_mac | text }})
End Function
{% else %}
Private Const MARKER As String = "{{ wire.MARKER }}"
Private Const WANTS_SHEETS As String = "{{ wire.WANTS_SHEETS }}"
Private Const WANTS_CELLS As String = "{{ wire.WANTS_CELLS }}"
Private Const SECONDS_BETWEEN_STARTS As Long = 60

Private startFailedAt As Date, startFailure As String

' A start that failed is not tried again for each of a hundred formulas, but a button tries at once.
Public Function XlvpaPython(ByVal tryAgain As Boolean) As Object
    If tryAgain Or Abs(Now - startFailedAt) * 86400 >= SECONDS_BETWEEN_STARTS Then startFailure = ""
    If Len(startFailure) > 0 Then Err.Raise 1000, Description:=startFailure
    On Error GoTo failed
    Set XlvpaPython = XLPy()
    Exit Function
failed:
    startFailure = Err.Description
    startFailedAt = Now
    Err.Raise 1000, Description:=startFailure
End Function

' `arguments` ends with one spare element, for the context.
Public Function XlvpaCall(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim home As Worksheet, values() As Variant, places() As Variant
    Dim tables As Variant, formulas As Variant, blocks As Variant
    Dim answer As Variant, last As Long, i As Long

    On Error GoTo failed
    Set home = XlvpaCallingSheet()
    last = UBound(arguments)
    ReDim values(0 To last)
    ReDim places(0 To last)
    For i = 0 To last - 1
        If IsObject(arguments(i)) Then
            values(i) = ValuesOf(arguments(i))
            places(i) = PlaceOf(arguments(i))
        Else
            values(i) = arguments(i)
        End If
    Next i

    Do
        values(last) = Array("{{ language }}", home.Parent.Name, places, SheetNames(home.Parent), _
            tables, formulas, blocks, home.Name)
        answer = XlvpaPython(False).CallUDF("{{ wire.UDF_MODULE }}", CStr(functionName), CVar(values))
        If Begins(answer, WANTS_SHEETS) Then
            ' Excel follows only arguments, so a function that reads other cells must be volatile.
            ' This is never set to False, which could undo it for another function of the formula.
            Application.Volatile True
            ReadSheets home.Parent, Mid$(answer, Len(WANTS_SHEETS) + 2), tables, formulas
        ElseIf Begins(answer, WANTS_CELLS) Then
            blocks = BlockValues(home.Parent, Mid$(answer, Len(WANTS_CELLS) + 2))
        Else
            Exit Do
        End If
    Loop

    If Begins(answer, MARKER) Then
        XlvpaCall = CVErr(CLng(Mid$(answer, Len(MARKER) + 1, 4)))
    Else
        XlvpaCall = answer
    End If
    Exit Function
failed:
    XlvpaCall = Failure(functionName, XlvpaNotStarted(Err.Description))
    ' So that the error goes once Python starts.
    Application.Volatile True
End Function
{% endif %}

' The sheet of the cell being calculated, which need not be in the active workbook.
Public Function XlvpaCallingSheet() As Worksheet
    If TypeName(Application.Caller) = "Range" Then
        Set XlvpaCallingSheet = Application.Caller.Worksheet
    Else
        Set XlvpaCallingSheet = ActiveWorkbook.Worksheets(1)
    End If
End Function

' Python is given the key, since a later xlvpa may number its buttons differently.
Public Function XlvpaButtonKey(ByVal place As Long) As String
    Select Case place
{% for action in actions %}
        Case {{ loop.index0 }}: XlvpaButtonKey = "{{ action.key }}"
{% endfor %}
    End Select
End Function

Public Function XlvpaNotStarted(ByVal cause As String) As String
    XlvpaNotStarted = {{ not_started | text }} & cause
End Function

' VBA source is kept in one code page, so other text is written as four hex digits a character.
Public Function XlvpaText(ByVal digits As String) As String
    Dim i As Long, words As String
    For i = 1 To Len(digits) Step 4
        words = words & ChrW(CLng("&H" & Mid$(digits, i, 2)) * 256 + CLng("&H" & Mid$(digits, i + 2, 2)))
    Next i
    XlvpaText = words
End Function

Private Function Failure(ByVal functionName As String, ByVal reason As String) As Variant
    If functionName = "VPA_STATUS" Then
        Failure = reason
    Else
        Failure = CVErr(xlErrValue)
    End If
End Function
{% if not mac %}

Private Function Begins(ByRef answer As Variant, ByVal prefix As String) As Boolean
    If VarType(answer) = vbString Then Begins = (Left$(answer, Len(prefix)) = prefix)
End Function

Private Function ValuesOf(ByVal block As Range) As Variant
    Dim height As Long
    If block.Areas.Count > 1 Then
        ValuesOf = CVErr(xlErrRef)
    ElseIf block.Rows.Count < block.Worksheet.Rows.Count Then
        ValuesOf = block.Value2
    Else
        height = block.Worksheet.UsedRange.Row + block.Worksheet.UsedRange.Rows.Count - 1
        ValuesOf = block.Resize(height).Value2
    End If
End Function

Private Function PlaceOf(ByVal block As Range) As Variant
    Dim written As String
    If block.Rows.Count = 1 And block.Columns.Count = 1 Then written = Source(block)
    PlaceOf = Array(block.Worksheet.Name, block.Row, block.Column, written, block.Worksheet.Parent.Name)
End Function

Private Function SheetNames(ByVal book As Workbook) As Variant
    Dim listed() As Variant, i As Long
    ReDim listed(0 To book.Worksheets.Count - 1)
    For i = 1 To book.Worksheets.Count
        listed(i - 1) = book.Worksheets(i).Name
    Next i
    SheetNames = listed
End Function

' Reading a formula's value makes the calling cell depend on it, and a note that quotes a result
' would then be a circular reference. So a sheet with formulas is passed as text, and Python names
' the blocks that are input. `wanted` has the numbers of the sheets, with spaces between.
Private Sub ReadSheets(ByVal book As Workbook, ByVal wanted As String, ByRef tables As Variant, _
        ByRef formulas As Variant)
    Dim plain() As Variant, written() As Variant, item As Variant, block As Range
    ReDim plain(0 To book.Worksheets.Count - 1)
    ReDim written(0 To book.Worksheets.Count - 1)
    For Each item In Split(wanted, " ")
        Set block = FromCorner(book.Worksheets(CLng(item)))
        If Anywhere(block.HasFormula) Then
            written(CLng(item) - 1) = FormulasOf(block)
        Else
            plain(CLng(item) - 1) = block.Value2
        End If
    Next item
    tables = plain
    formulas = written
End Sub

' Excel answers Null for what is true of only some cells of a range.
Private Function Anywhere(ByVal said As Variant) As Boolean
    If IsNull(said) Then Anywhere = True Else Anywhere = said
End Function

' `wanted` is such as "1!A19:K24 2!B10".
Private Function BlockValues(ByVal book As Workbook, ByVal wanted As String) As Variant
    Dim items As Variant, parts As Variant, found() As Variant, i As Long
    items = Split(wanted, " ")
    ReDim found(0 To UBound(items))
    For i = 0 To UBound(items)
        parts = Split(items(i), "!")
        found(i) = Array(items(i), book.Worksheets(CLng(parts(0))).Range(parts(1)).Value2)
    Next i
    BlockValues = found
End Function

' From A1 to beyond the last used cell, so that it is never one cell alone.
Private Function FromCorner(ByVal sheet As Worksheet) As Range
    Dim used As Range, height As Long
    Set used = sheet.UsedRange
    height = used.Row + used.Rows.Count - 1
    If height < 2 Then height = 2
    Set FromCorner = sheet.Range("A1").Resize(height, used.Column + used.Columns.Count - 1)
End Function

' What was typed in each cell. A cell that was spilled into has the formula that fills it.
Private Function FormulasOf(ByVal block As Object) As Variant
    Dim texts As Variant, spills As Boolean, r As Long, c As Long
    texts = block.Formula
    On Error Resume Next
    spills = Anywhere(block.HasSpill)
    On Error GoTo 0
    If spills Then
        For r = 1 To UBound(texts, 1)
            For c = 1 To UBound(texts, 2)
                If Left$(texts(r, c), 1) = "=" Then Spread block.Cells(r, c), texts
            Next c
        Next r
    End If
    FormulasOf = texts
End Function

Private Sub Spread(ByVal cell As Object, ByRef texts As Variant)
    Dim filled As Range, r As Long, c As Long
    If Not cell.HasSpill Then Exit Sub
    If cell.SpillParent.Address <> cell.Address Then Exit Sub
    Set filled = cell.SpillingToRange
    For r = filled.Row To filled.Row + filled.Rows.Count - 1
        For c = filled.Column To filled.Column + filled.Columns.Count - 1
            If r <= UBound(texts, 1) And c <= UBound(texts, 2) Then texts(r, c) = texts(cell.Row, cell.Column)
        Next c
    Next r
End Sub

' The formula that fills a cell, which may have spilled from another. Excel 2019 has no spills.
Private Function Source(ByVal cell As Object) As String
    Dim written As String, spilled As Boolean
    On Error Resume Next
    written = cell.Formula
    If Len(written) = 0 Then spilled = cell.HasSpill
    If spilled Then written = cell.SpillParent.Formula
    Err.Clear
    Source = written
End Function
{% endif %}
