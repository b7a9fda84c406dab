Attribute VB_Name = "XlvpaSheets"
' What the live writer needs and xlwings lacks, or cannot do alike on every system and in every
' language of Excel. Python runs these by name. Lists of addresses have spaces between.
Option Explicit
Option Private Module

Private Const CHART_NAME As String = "xlvpa chart "

Private Function SheetOf(ByVal bookName As String, ByVal sheetName As String) As Worksheet
    Set SheetOf = Workbooks(bookName).Worksheets(sheetName)
End Function

Public Function XlvpaAsk(ByVal question As String, ByVal suggestion As String) As String
    Dim answer As Variant
    answer = Application.InputBox(Prompt:=question, Title:="xlvpa", Default:=suggestion, Type:=2)
    If VarType(answer) = vbString Then XlvpaAsk = answer
End Function

Public Function XlvpaLocked(ByVal bookName As String, ByVal sheetName As String) As Boolean
    If Len(sheetName) = 0 Then
        XlvpaLocked = Workbooks(bookName).ProtectStructure
    Else
        XlvpaLocked = SheetOf(bookName, sheetName).ProtectContents
    End If
End Function

Private Function IsOurs(ByVal entry As Name) As Boolean
    IsOurs = (InStr(entry.Name, "!xlvpa_cells_") > 0)
End Function

' The addresses that we wrote.
Public Function XlvpaRecord(ByVal bookName As String, ByVal sheetName As String) As String
    Dim entry As Name, listed As String
    For Each entry In SheetOf(bookName, sheetName).Names
        If IsOurs(entry) And InStr(entry.RefersTo, "#REF!") = 0 Then
            listed = listed & " " & entry.RefersToRange.Address
        End If
    Next entry
    XlvpaRecord = listed
End Function

Public Sub XlvpaKeepRecord(ByVal bookName As String, ByVal sheetName As String, ByVal listed As String)
    Dim sheet As Worksheet, i As Long, item As Variant, parts As Variant
    Set sheet = SheetOf(bookName, sheetName)
    For i = sheet.Names.Count To 1 Step -1
        If IsOurs(sheet.Names(i)) Then sheet.Names(i).Delete
    Next i
    For Each item In Split(listed, " ")
        parts = Split(item, "=")
        sheet.Names.Add Name:=parts(0), Visible:=False, RefersToR1C1:="='" & _
            Replace(sheet.Name, "'", "''") & "'!" & sheet.Range(parts(1)).Address(ReferenceStyle:=xlR1C1)
    Next item
End Sub

Public Sub XlvpaPrepare(ByVal bookName As String, ByVal sheetName As String, ByVal wiped As String, _
        ByVal emptied As String)
    Dim book As Workbook, sheet As Worksheet, item As Variant
    Set book = Workbooks(bookName)
    On Error Resume Next
    Set sheet = book.Worksheets(sheetName)
    On Error GoTo 0
    If sheet Is Nothing Then
        Set sheet = book.Worksheets.Add(After:=book.Sheets(book.Sheets.Count))
        sheet.Name = sheetName
    End If
    ' Formats go first, since part of a merged cell cannot be emptied.
    For Each item In Split(wiped, " ")
        sheet.Range(item).ClearFormats
        sheet.Range(item).ClearContents
    Next item
    For Each item In Split(emptied, " ")
        sheet.Range(item).ClearContents
    Next item
End Sub

' A colour below 0 is the automatic one.
Public Sub XlvpaFormat(ByVal bookName As String, ByVal sheetName As String, ByVal addresses As String, _
        ByVal pattern As String, ByVal isBold As Boolean, ByVal points As Double, _
        ByVal ink As Long, ByVal paper As Long, ByVal edge As Long, ByVal aligned As String)
    Dim item As Variant, block As Range
    For Each item In Split(addresses, " ")
        Set block = SheetOf(bookName, sheetName).Range(item)
        block.NumberFormat = pattern
        block.Font.Bold = isBold
        If points > 0 Then block.Font.Size = points
        If ink >= 0 Then block.Font.Color = ink
        If paper >= 0 Then block.Interior.Color = paper
        If edge >= 0 Then block.Borders.Color = edge
        If aligned = "left" Then block.HorizontalAlignment = xlLeft
        If aligned = "right" Then block.HorizontalAlignment = xlRight
    Next item
End Sub

Public Sub XlvpaChoices(ByVal bookName As String, ByVal sheetName As String, ByVal cell As String, _
        ByVal choices As String)
    With SheetOf(bookName, sheetName).Range(cell).Validation
        .Delete
        .Add Type:=xlValidateList, AlertStyle:=xlValidAlertWarning, Formula1:=choices
    End With
End Sub

Public Sub XlvpaFreeze(ByVal bookName As String, ByVal sheetName As String, ByVal down As Long, _
        ByVal across As Long)
    Workbooks(bookName).Activate
    SheetOf(bookName, sheetName).Activate
    ActiveWindow.SplitRow = down
    ActiveWindow.SplitColumn = across
    ActiveWindow.FreezePanes = True
End Sub

Public Sub XlvpaShow(ByVal bookName As String, ByVal sheetName As String, ByVal cell As String)
    Dim sheet As Worksheet
    Set sheet = SheetOf(bookName, sheetName)
    If sheet.Visible = xlSheetVisible Then Application.Goto sheet.Range(cell)
End Sub

' Formula would put @ before the function, and Excel 2019 has no Formula2.
Public Sub XlvpaEnter(ByVal bookName As String, ByVal sheetName As String, ByVal address As String, _
        ByVal written As String)
    Dim cell As Object
    Set cell = SheetOf(bookName, sheetName).Range(address)
    If cell.HasArray Then
        If cell.Address = cell.CurrentArray.Cells(1, 1).Address Then cell.CurrentArray.FormulaArray = written
        Exit Sub
    End If
    On Error GoTo older
    cell.Formula2 = written
    Exit Sub
older:
    cell.Formula = written
End Sub

Public Sub XlvpaDropCharts(ByVal bookName As String, ByVal sheetName As String)
    Dim sheet As Worksheet, i As Long
    Set sheet = SheetOf(bookName, sheetName)
    For i = sheet.ChartObjects.Count To 1 Step -1
        If Left$(sheet.ChartObjects(i).Name, Len(CHART_NAME)) = CHART_NAME Then sheet.ChartObjects(i).Delete
    Next i
End Sub

Public Sub XlvpaAddChart(ByVal bookName As String, ByVal sheetName As String, ByVal chartName As String, _
        ByVal beside As String, ByVal wide As Double)
    Dim place As Range, frame As ChartObject
    Set place = SheetOf(bookName, sheetName).Range(beside)
    Set frame = place.Worksheet.ChartObjects.Add(place.Left, place.Top, wide, place.Height)
    frame.Name = chartName
    frame.Placement = xlMove
    ' A new chart may have taken its data from the selection.
    Do While frame.Chart.SeriesCollection.Count > 0
        frame.Chart.SeriesCollection(1).Delete
    Loop
End Sub

Public Sub XlvpaAddSeries(ByVal bookName As String, ByVal sheetName As String, ByVal chartName As String, _
        ByVal words As String, ByVal x As String, ByVal y As String, ByVal drawn As String, ByVal ink As Long)
    Dim sheet As Worksheet, curve As Series
    Set sheet = SheetOf(bookName, sheetName)
    Set curve = sheet.ChartObjects(chartName).Chart.SeriesCollection.NewSeries
    curve.Values = sheet.Range(y)
    Select Case drawn
        Case "column"
            curve.ChartType = xlColumnClustered
            curve.Format.Fill.ForeColor.RGB = ink
        Case "points"
            curve.ChartType = xlXYScatter
            curve.MarkerStyle = xlMarkerStyleCircle
            curve.MarkerSize = 5
            curve.MarkerForegroundColor = ink
            curve.MarkerBackgroundColor = ink
        Case Else
            curve.ChartType = xlXYScatterLinesNoMarkers
            curve.Format.Line.Visible = msoTrue
            curve.Format.Line.ForeColor.RGB = ink
            curve.Format.Line.Weight = 2
            If drawn = "dashed" Then curve.Format.Line.DashStyle = msoLineDash
    End Select
    curve.XValues = sheet.Range(x)
    curve.Name = "=""" & Replace(words, """", """""") & """"
End Sub

Public Sub XlvpaTitleChart(ByVal bookName As String, ByVal sheetName As String, ByVal chartName As String, _
        ByVal words As String)
    Dim drawing As Chart
    Set drawing = SheetOf(bookName, sheetName).ChartObjects(chartName).Chart
    drawing.HasTitle = (Len(words) > 0)
    If Len(words) > 0 Then
        drawing.ChartTitle.Text = NoFormula(words)
        drawing.ChartTitle.Characters.Font.Size = 11
    End If
    drawing.HasLegend = (drawing.SeriesCollection.Count > 1)
    If drawing.HasLegend Then drawing.Legend.Position = xlLegendPositionBottom
End Sub

' A limit or step that is "" is left to Excel.
Public Sub XlvpaSetAxis(ByVal bookName As String, ByVal sheetName As String, ByVal chartName As String, _
        ByVal upright As Boolean, ByVal words As String, ByVal low As Variant, ByVal high As Variant, _
        ByVal unit As Variant, ByVal pattern As String)
    Dim side As Axis
    Set side = SheetOf(bookName, sheetName).ChartObjects(chartName).Chart.Axes(IIf(upright, xlValue, xlCategory))
    side.TickLabelPosition = xlTickLabelPositionLow
    side.HasTitle = (Len(words) > 0)
    If Len(words) > 0 Then side.AxisTitle.Text = NoFormula(words)
    If IsNumeric(high) Then side.MaximumScale = high
    If IsNumeric(low) Then side.MinimumScale = low
    If IsNumeric(unit) Then side.MajorUnit = unit
    ' A chart in Japanese Excel may refuse the name General, so it keeps the format of its cells.
    If Len(pattern) > 0 And pattern <> "General" Then side.TickLabels.NumberFormat = pattern
End Sub

Private Function NoFormula(ByVal words As String) As String
    If Left$(words, 1) = "=" Then
        NoFormula = " " & words
    Else
        NoFormula = words
    End If
End Function
