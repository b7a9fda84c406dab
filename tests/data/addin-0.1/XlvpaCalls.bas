Attribute VB_Name = "XlvpaCalls"
' Carries a cell function's call to Python, and its answer back.
Option Explicit
Option Private Module

Private Const MARKER As String = "#xlvpa error "
Private Const WANTS_SHEETS As String = "#xlvpa sheets"

' `arguments` ends with one spare element, for the context.
Public Function XlvpaCall(ByVal functionName As String, ByVal arguments As Variant) As Variant
    #If Mac Then
        XlvpaCall = Failure(functionName, "Cell functions are not available in Excel for Mac. Use the buttons, or LibreOffice.")
    #Else
        Dim home As Worksheet, values() As Variant, places() As Variant
        Dim answer As Variant, last As Long, i As Long, readsSheets As Boolean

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

        values(last) = Array("en", home.Parent.Name, places, SheetNames(home.Parent), Empty)
        answer = XLPy.CallUDF("xlvpa.addin.udfs", CStr(functionName), CVar(values))
        ' Excel follows only arguments, so a call that reads other cells must be volatile.
        readsSheets = Begins(answer, WANTS_SHEETS)
        Application.Volatile readsSheets
        If readsSheets Then
            values(last) = Array("en", home.Parent.Name, places, SheetNames(home.Parent), _
                SheetValues(home, Mid$(answer, Len(WANTS_SHEETS) + 1) & " "))
            answer = XLPy.CallUDF("xlvpa.addin.udfs", CStr(functionName), CVar(values))
        End If

        If Begins(answer, MARKER) Then
            XlvpaCall = CVErr(CLng(Mid$(answer, Len(MARKER) + 1, 4)))
        Else
            XlvpaCall = answer
        End If
        Exit Function
failed:
        XlvpaCall = Failure(functionName, XlvpaNotStarted(Err.Description))
    #End If
End Function

' The sheet of the cell being calculated, which need not be in the active workbook.
Public Function XlvpaCallingSheet() As Worksheet
    If TypeName(Application.Caller) = "Range" Then
        Set XlvpaCallingSheet = Application.Caller.Worksheet
    Else
        Set XlvpaCallingSheet = ActiveWorkbook.Worksheets(1)
    End If
End Function

Public Function XlvpaNotStarted(ByVal cause As String) As String
    XlvpaNotStarted = "Excel could not reach Python. Run 'xlvpa doctor' in a terminal. The cause given was: " & cause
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

' `wanted` has the numbers of the sheets to read, each between spaces.
Private Function SheetValues(ByVal home As Worksheet, ByVal wanted As String) As Variant
    Dim book As Workbook, tables() As Variant, i As Long, amongInput As Boolean
    Set book = home.Parent
    ReDim tables(0 To book.Worksheets.Count - 1)
    For i = 1 To book.Worksheets.Count
        If InStr(wanted, " " & CStr(i) & " ") > 0 And book.Worksheets(i).Name = home.Name Then amongInput = True
    Next i
    For i = 1 To book.Worksheets.Count
        If InStr(wanted, " " & CStr(i) & " ") > 0 Then
            If amongInput Then
                tables(i - 1) = WithoutResults(FromCorner(book.Worksheets(i)))
            Else
                tables(i - 1) = FromCorner(book.Worksheets(i)).Value2
            End If
        End If
    Next i
    SheetValues = tables
End Function

' From A1 to beyond the last used cell, so that it is never one cell alone.
Private Function FromCorner(ByVal sheet As Worksheet) As Range
    Dim used As Range, height As Long
    Set used = sheet.UsedRange
    height = used.Row + used.Rows.Count - 1
    If height < 2 Then height = 2
    Set FromCorner = sheet.Range("A1").Resize(height, used.Column + used.Columns.Count - 1)
End Function

' A formula on an input sheet would read its own result, which is a circular reference.
Private Function WithoutResults(ByVal block As Range) As Variant
    Dim table() As Variant, plain As Variant, texts As Variant, r As Long, c As Long, first As Long
    texts = block.Formula
    first = UBound(texts, 2) + 1
    For r = 1 To UBound(texts, 1)
        For c = first - 1 To 1 Step -1
            If IsResult(CStr(texts(r, c))) Then first = c
        Next c
    Next r
    ' Results spill down and to the right, so the columns before the first are read at once.
    If first > 1 Then plain = block.Resize(, first - 1).Value2
    ReDim table(1 To UBound(texts, 1), 1 To UBound(texts, 2))
    For r = 1 To UBound(texts, 1)
        For c = 1 To UBound(texts, 2)
            If c < first Then
                table(r, c) = plain(r, c)
            ElseIf IsResult(Source(block.Cells(r, c))) Then
                table(r, c) = CVErr(xlErrRef)
            Else
                table(r, c) = block.Cells(r, c).Value2
            End If
        Next c
    Next r
    WithoutResults = table
End Function

' Single steps read no sheet, and may well be input.
Private Function IsResult(ByVal written As String) As Boolean
    If Left$(written, 1) <> "=" Then Exit Function
    written = UCase$(written)
    If InStr(written, "VPA_") = 0 Then Exit Function
    IsResult = True
    If InStr(written, "VPA_N(") > 0 Then Exit Function
    If InStr(written, "VPA_F(") > 0 Then Exit Function
    If InStr(written, "VPA_BIOMASS(") > 0 Then Exit Function
    If InStr(written, "VPA_SSB(") > 0 Then Exit Function
    If InStr(written, "VPA_Q(") > 0 Then Exit Function
    If InStr(written, "VPA_SSQ(") > 0 Then Exit Function
    If InStr(written, "VPA_CPUE_FIT(") > 0 Then Exit Function
    If InStr(written, "VPA_STATUS(") > 0 Then Exit Function
    If InStr(written, "VPA_INTERVAL(") > 0 Then Exit Function
    If InStr(written, "VPA_RETRO(") > 0 Then Exit Function
    If InStr(written, "VPA_MOHN_RHO(") > 0 Then Exit Function
    If InStr(written, "VPA_SR_FIT(") > 0 Then Exit Function
    If InStr(written, "VPA_SR_DATA(") > 0 Then Exit Function
    If InStr(written, "VPA_MSY(") > 0 Then Exit Function
    If InStr(written, "VPA_YPR(") > 0 Then Exit Function
    If InStr(written, "VPA_SPR(") > 0 Then Exit Function
    If InStr(written, "VPA_FREF(") > 0 Then Exit Function
    If InStr(written, "VPA_YPR_CURVE(") > 0 Then Exit Function
    If InStr(written, "VPA_ABC(") > 0 Then Exit Function
    If InStr(written, "VPA_PROJECT(") > 0 Then Exit Function
    If InStr(written, "VPA_KOBE(") > 0 Then Exit Function
    If InStr(written, "VPA_AGE_KEY(") > 0 Then Exit Function
    If InStr(written, "VPA_AGE_KEY_CATCH(") > 0 Then Exit Function
    If InStr(written, "VPA_GRADES(") > 0 Then Exit Function
    If InStr(written, "VPA_CATCH_AT_AGE(") > 0 Then Exit Function
    If InStr(written, "VPA_AGE_SHARES(") > 0 Then Exit Function
    If InStr(written, "VPA_READING_ERROR(") > 0 Then Exit Function
    If InStr(written, "VPA_CATCH_CV(") > 0 Then Exit Function
    If InStr(written, "VPA_CPUE(") > 0 Then Exit Function
    If InStr(written, "VPA_CPUE_BY_FLEET(") > 0 Then Exit Function
    If InStr(written, "VPA_CPUE_ANOVA(") > 0 Then Exit Function
    If InStr(written, "VPA_GROWTH(") > 0 Then Exit Function
    If InStr(written, "VPA_GROWTH_CURVES(") > 0 Then Exit Function
    If InStr(written, "VPA_LENGTH_AT_AGE(") > 0 Then Exit Function
    If InStr(written, "VPA_WEIGHT_AT_AGE(") > 0 Then Exit Function
    If InStr(written, "VPA_ALLOMETRY(") > 0 Then Exit Function
    If InStr(written, "VPA_MATURITY(") > 0 Then Exit Function
    If InStr(written, "VPA_GONAD_INDEX(") > 0 Then Exit Function
    If InStr(written, "VPA_MARGINAL_GROWTH(") > 0 Then Exit Function
    If InStr(written, "VPA_BACK_LENGTH(") > 0 Then Exit Function
    If InStr(written, "VPA_CATCH_CURVE(") > 0 Then Exit Function
    If InStr(written, "VPA_CATCH_CURVE_N(") > 0 Then Exit Function
    If InStr(written, "VPA_SPLIT(") > 0 Then Exit Function
    If InStr(written, "VPA_SPLIT_N(") > 0 Then Exit Function
    If InStr(written, "VPA_COMPARE(") > 0 Then Exit Function
    If InStr(written, "VPA_DISCRETE_N(") > 0 Then Exit Function
    If InStr(written, "VPA_MATRIX_B(") > 0 Then Exit Function
    If InStr(written, "VPA_MATRIX_LAMBDA(") > 0 Then Exit Function
    If InStr(written, "VPA_MATRIX_FORWARD(") > 0 Then Exit Function
    If InStr(written, "VPA_SENSITIVITY(") > 0 Then Exit Function
    If InStr(written, "VPA_CATCH_ERROR(") > 0 Then Exit Function
    If InStr(written, "VPA_SEPARABLE(") > 0 Then Exit Function
    If InStr(written, "VPA_SEPARABLE_N(") > 0 Then Exit Function
    If InStr(written, "VPA_SEPARABLE_F(") > 0 Then Exit Function
    If InStr(written, "VPA_PROFILE(") > 0 Then Exit Function
    If InStr(written, "VPA_JACKKNIFE(") > 0 Then Exit Function
    IsResult = False
End Function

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
