Attribute VB_Name = "XlvpaSheets"
' What the live writer needs and xlwings lacks, or cannot do alike on every system and in every
' language of Excel. Lists of addresses have spaces between.
Option Explicit
Option Private Module

' Python's one way in. An error does not pass back through Application.Run: it would stop here
' with VBA's Debug dialog. So it is trapped, and given as the answer.
Public Function XlvpaDo(ByVal task As String, ParamArray a() As Variant) As Variant
    On Error GoTo failed
    Select Case task
        Case "Ask": XlvpaDo = XlvpaAsk(a(0), a(1))
        Case "Locked": XlvpaDo = XlvpaLocked(a(0), a(1))
        Case "Record": XlvpaDo = XlvpaRecord(a(0), a(1))
        Case "KeepRecord": XlvpaKeepRecord a(0), a(1), a(2)
        Case "Prepare": XlvpaPrepare a(0), a(1), a(2), a(3)
        Case "Format": XlvpaFormat a(0), a(1), a(2), a(3), a(4), a(5), a(6), a(7), a(8), a(9), a(10)
        Case "Paragraphs": XlvpaParagraphs a(0), a(1), a(2), a(3)
        Case "Paper": XlvpaPaper a(0), a(1), a(2), a(3), a(4), a(5), a(6)
        Case "MoveTab": XlvpaMoveTab a(0), a(1), a(2)
        Case "ShowTab": XlvpaShowTab a(0), a(1), a(2), a(3)
        Case "Choices": XlvpaChoices a(0), a(1), a(2), a(3)
        Case "Freeze": XlvpaFreeze a(0), a(1), a(2), a(3)
        Case "Show": XlvpaShow a(0), a(1), a(2)
        Case "Enter": XlvpaEnter a(0), a(1), a(2), a(3)
        Case "DropCharts": XlvpaDropCharts a(0), a(1), a(2)
        Case "AddChart": XlvpaAddChart a(0), a(1), a(2), a(3), a(4), a(5), a(6)
        Case "AddSeries": XlvpaAddSeries a(0), a(1), a(2), a(3), a(4), a(5), a(6), a(7), a(8), a(9)
        Case "TitleChart": XlvpaTitleChart a(0), a(1), a(2), a(3), a(4)
        Case "SquarePlot": XlvpaSquarePlot a(0), a(1), a(2), a(3), a(4), a(5)
        Case "SetAxis": XlvpaSetAxis a(0), a(1), a(2), a(3), a(4), a(5), a(6), a(7), a(8)
        Case Else: Err.Raise 1000, Description:={{ wire.OUTDATED | text }}
    End Select
    Exit Function
failed:
    XlvpaDo = "{{ wire.MARKER }}" & Err.Description
End Function

Private Function SheetOf(ByVal bookName As String, ByVal sheetName As String) As Worksheet
    Set SheetOf = Workbooks(bookName).Worksheets(sheetName)
End Function

Private Function XlvpaAsk(ByVal question As String, ByVal suggestion As String) As String
    Dim answer As Variant
    answer = Application.InputBox(Prompt:=question, Title:="xlvpa", Default:=suggestion, Type:=2)
    If VarType(answer) = vbString Then XlvpaAsk = answer
End Function

Private Function XlvpaLocked(ByVal bookName As String, ByVal sheetName As String) As Boolean
    If Len(sheetName) = 0 Then
        XlvpaLocked = Workbooks(bookName).ProtectStructure
    Else
        XlvpaLocked = SheetOf(bookName, sheetName).ProtectContents
    End If
End Function

Private Function IsOurs(ByVal entry As Name) As Boolean
    IsOurs = (InStr(entry.Name, "!{{ record_prefix }}") > 0)
End Function

' The addresses that we wrote.
Private Function XlvpaRecord(ByVal bookName As String, ByVal sheetName As String) As String
    Dim entry As Name, listed As String
    For Each entry In SheetOf(bookName, sheetName).Names
        If IsOurs(entry) And InStr(entry.RefersTo, "#REF!") = 0 Then
            listed = listed & " " & entry.RefersToRange.Address
        End If
    Next entry
    XlvpaRecord = listed
End Function

Private Sub XlvpaKeepRecord(ByVal bookName As String, ByVal sheetName As String, ByVal listed As String)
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

Private Sub XlvpaPrepare(ByVal bookName As String, ByVal sheetName As String, ByVal wiped As String, _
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
Private Sub XlvpaFormat(ByVal bookName As String, ByVal sheetName As String, ByVal addresses As String, _
        ByVal pattern As String, ByVal isBold As Boolean, ByVal points As Double, _
        ByVal ink As Long, ByVal paper As Long, ByVal edge As Long, ByVal aligned As String, _
        ByVal wrapped As Boolean)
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
        If wrapped Then block.WrapText = True
    Next item
End Sub

Private Sub XlvpaParagraphs(ByVal bookName As String, ByVal sheetName As String, ByVal merged As String, _
        ByVal banners As String)
    Dim item As Variant
    For Each item In Split(merged, " ")
        SheetOf(bookName, sheetName).Range(item).Merge
    Next item
    For Each item In Split(banners, " ")
        With SheetOf(bookName, sheetName).Range(item).FormatConditions.Add(xlCellValue, xlNotEqual, "=""""")
            .Font.Color = RGB(255, 255, 255)
            .Interior.Color = RGB(192, 0, 0)
        End With
    Next item
End Sub

Private Sub XlvpaPaper(ByVal bookName As String, ByVal sheetName As String, ByVal printed As String, _
        ByVal turned As Boolean, ByVal wide As Long, ByVal tall As Long, ByVal breaks As String)
    Dim sheet As Worksheet, item As Variant
    Set sheet = SheetOf(bookName, sheetName)
    ' With no printer installed Excel refuses a page set-up, which must not cost the results.
    On Error Resume Next
    With sheet.PageSetup
        .PrintArea = printed
        .PaperSize = xlPaperA4
        .Orientation = IIf(turned, xlLandscape, xlPortrait)
        .Zoom = False
        .FitToPagesWide = wide
        .FitToPagesTall = IIf(tall = 0, False, tall)
    End With
    sheet.ResetAllPageBreaks
    For Each item In Split(breaks, " ")
        sheet.HPageBreaks.Add sheet.Cells(CLng(item), 1)
    Next item
End Sub

Private Sub XlvpaMoveTab(ByVal bookName As String, ByVal sheetName As String, ByVal place As Long)
    Dim sheet As Worksheet
    Set sheet = SheetOf(bookName, sheetName)
    If place > sheet.Parent.Sheets.Count Then place = sheet.Parent.Sheets.Count
    If place < sheet.Index Then sheet.Move Before:=sheet.Parent.Sheets(place)
    If place > sheet.Index Then sheet.Move After:=sheet.Parent.Sheets(place)
End Sub

Private Sub XlvpaShowTab(ByVal bookName As String, ByVal sheetName As String, ByVal shown As Boolean, _
        ByVal inFront As Boolean)
    SheetOf(bookName, sheetName).Visible = IIf(shown, xlSheetVisible, xlSheetHidden)
    If shown And inFront Then SheetOf(bookName, sheetName).Activate
End Sub

Private Sub XlvpaChoices(ByVal bookName As String, ByVal sheetName As String, ByVal cell As String, _
        ByVal choices As String)
    With SheetOf(bookName, sheetName).Range(cell).Validation
        .Delete
        .Add Type:=xlValidateList, AlertStyle:=xlValidAlertWarning, Formula1:=choices
    End With
End Sub

Private Sub XlvpaFreeze(ByVal bookName As String, ByVal sheetName As String, ByVal down As Long, _
        ByVal across As Long)
    Workbooks(bookName).Activate
    SheetOf(bookName, sheetName).Activate
    ActiveWindow.SplitRow = down
    ActiveWindow.SplitColumn = across
    ActiveWindow.FreezePanes = True
End Sub

Private Sub XlvpaShow(ByVal bookName As String, ByVal sheetName As String, ByVal cell As String)
    Dim sheet As Worksheet
    Set sheet = SheetOf(bookName, sheetName)
    If sheet.Visible = xlSheetVisible Then Application.Goto sheet.Range(cell)
End Sub

' Formula would put @ before the function, and Excel 2019 has no Formula2.
Private Sub XlvpaEnter(ByVal bookName As String, ByVal sheetName As String, ByVal address As String, _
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

' Those whose names match a pattern of Like.
Private Sub XlvpaDropCharts(ByVal bookName As String, ByVal sheetName As String, ByVal pattern As String)
    Dim sheet As Worksheet, i As Long
    Set sheet = SheetOf(bookName, sheetName)
    For i = sheet.ChartObjects.Count To 1 Step -1
        If sheet.ChartObjects(i).Name Like pattern Then sheet.ChartObjects(i).Delete
    Next i
End Sub

Private Sub XlvpaAddChart(ByVal bookName As String, ByVal sheetName As String, ByVal chartName As String, _
        ByVal beside As String, ByVal leftShare As Double, ByVal widthShare As Double, ByVal square As Boolean)
    Dim place As Range, frame As ChartObject, wide As Double, high As Double
    Set place = SheetOf(bookName, sheetName).Range(beside)
    wide = widthShare * place.Width
    high = place.Height - 2
    If square And wide > high Then wide = high
    If square Then high = wide
    Set frame = place.Worksheet.ChartObjects.Add(place.Left + leftShare * place.Width, place.Top + 1, wide, high)
    frame.Name = chartName
    frame.Placement = xlMove
    ' A new chart may have taken its data from the selection.
    Do While frame.Chart.SeriesCollection.Count > 0
        frame.Chart.SeriesCollection(1).Delete
    Loop
End Sub

Private Sub XlvpaAddSeries(ByVal bookName As String, ByVal sheetName As String, ByVal chartName As String, _
        ByVal named As String, ByVal x As String, ByVal y As String, ByVal drawn As String, ByVal ink As Long, _
        ByVal points As Double, ByVal overColumns As Boolean)
    Dim sheet As Worksheet, curve As Series
    Set sheet = SheetOf(bookName, sheetName)
    Set curve = sheet.ChartObjects(chartName).Chart.SeriesCollection.NewSeries
    curve.Values = sheet.Range(y)
    Select Case drawn
        Case "column", "stacked"
            curve.ChartType = IIf(drawn = "stacked", xlColumnStacked, xlColumnClustered)
            curve.InvertIfNegative = False
            curve.Format.Fill.ForeColor.RGB = ink
        Case "points"
            curve.ChartType = xlXYScatter
            curve.MarkerStyle = xlMarkerStyleCircle
            curve.MarkerSize = points
            curve.MarkerForegroundColor = ink
            curve.MarkerBackgroundColor = ink
        Case "label"
            curve.ChartType = xlXYScatter
            curve.MarkerStyle = xlMarkerStyleNone
            curve.HasDataLabels = True
            curve.DataLabels.ShowSeriesName = True
            curve.DataLabels.ShowValue = False
            curve.DataLabels.Position = xlLabelPositionRight
        Case Else
            curve.ChartType = IIf(overColumns, xlLine, xlXYScatterLinesNoMarkers)
            curve.Format.Line.Visible = msoTrue
            curve.Format.Line.ForeColor.RGB = ink
            curve.Format.Line.Weight = points
            If drawn = "dashed" Then curve.Format.Line.DashStyle = msoLineDash
            If drawn = "dotted" Then curve.Format.Line.DashStyle = msoLineSquareDot
    End Select
    curve.XValues = sheet.Range(x)
    curve.Name = "='" & Replace(sheet.Name, "'", "''") & "'!" & sheet.Range(named).Address
End Sub

' unlisted has the numbers of the series that the legend leaves out, from the last.
Private Sub XlvpaTitleChart(ByVal bookName As String, ByVal sheetName As String, ByVal chartName As String, _
        ByVal words As String, ByVal unlisted As String)
    Dim drawing As Chart, item As Variant
    Set drawing = SheetOf(bookName, sheetName).ChartObjects(chartName).Chart
    drawing.HasTitle = (Len(words) > 0)
    If Len(words) > 0 Then
        drawing.ChartTitle.Text = NoFormula(words)
        drawing.ChartTitle.Characters.Font.Size = 11
    End If
    drawing.HasLegend = (drawing.SeriesCollection.Count > UBound(Split(unlisted, " ")) + 1)
    If Not drawing.HasLegend Then Exit Sub
    drawing.Legend.Position = xlLegendPositionBottom
    For Each item In Split(unlisted, " ")
        drawing.Legend.LegendEntries(CLng(item)).Delete
    Next item
End Sub

Private Sub XlvpaSquarePlot(ByVal bookName As String, ByVal sheetName As String, ByVal chartName As String, _
        ByVal leftShare As Double, ByVal topShare As Double, ByVal sideShare As Double)
    With SheetOf(bookName, sheetName).ChartObjects(chartName)
        .Chart.PlotArea.InsideWidth = sideShare * .Width
        .Chart.PlotArea.InsideHeight = sideShare * .Width
        .Chart.PlotArea.InsideLeft = leftShare * .Width
        .Chart.PlotArea.InsideTop = topShare * .Width
    End With
End Sub

' A limit or step that is "" is left to Excel.
Private Sub XlvpaSetAxis(ByVal bookName As String, ByVal sheetName As String, ByVal chartName As String, _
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
