Attribute VB_Name = "XlreliabRepair"
' Binds a workbook's formulas to this copy of the add-in. Excel saves the add-in's whole path with them,
' and a workbook that was written without Excel has no link at all.
Option Explicit
Option Private Module

Private Const ADD_IN_FILE As String = "xlreliab.xlam"

Private enteredCount As Long
Private leftCount As Long
Private firstLeft As String

' Changes nothing unless a link is foreign or one of our formulas shows #NAME?.
Public Sub RepairIfNeeded(ByVal book As Workbook)
    If ForeignLinks(book).Count > 0 Or HasUnresolvedFormula(book) Then Repair book
End Sub

' Enters all our formulas again, since IFERROR can hide an unresolved one. Says what was done.
Public Function Repair(ByVal book As Workbook) As String
    Dim oldCalculation As Long, oldEvents As Boolean
    Dim link As Variant
    Dim sheet As Worksheet
    enteredCount = 0
    leftCount = 0
    oldCalculation = Application.Calculation
    oldEvents = Application.EnableEvents
    On Error GoTo failed
    Application.EnableEvents = False
    Application.Calculation = xlCalculationManual
    For Each link In ForeignLinks(book)
        Repoint book, CStr(link)
    Next link
    For Each sheet In book.Worksheets
        EnterSheet sheet
    Next sheet
finished:
    On Error Resume Next
    Application.Calculation = oldCalculation
    Application.EnableEvents = oldEvents
    Repair = "xlreliab formulas entered again: " & enteredCount & "."
    If leftCount > 0 Then Repair = Repair & " Left as they were: " & leftCount & ", the first being " & firstLeft & _
        ". Unprotect the sheets and try again, or enter those formulas by hand."
    Exit Function
failed:
    NoteLeft "the rest of the workbook (" & Err.Description & ")"
    Resume finished
End Function

Private Function ForeignLinks(ByVal book As Workbook) As Collection
    Dim links As Variant, link As Variant
    Dim found As Collection
    Set found = New Collection
    links = book.LinkSources(xlExcelLinks)
    If IsArray(links) Then
        For Each link In links
            If LCase$("\" & link) Like "*[\/]" & ADD_IN_FILE And LCase$(link) <> LCase$(ThisWorkbook.FullName) _
                And LCase$(link) <> LCase$(ThisWorkbook.Name) Then found.Add link
        Next link
    End If
    Set ForeignLinks = found
End Function

Private Sub Repoint(ByVal book As Workbook, ByVal link As String)
    On Error GoTo failed
    book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
    Exit Sub
failed:
    NoteLeft "the link to " & link
End Sub

Private Function HasUnresolvedFormula(ByVal book As Workbook) As Boolean
    Dim sheet As Worksheet
    Dim found As Range, cell As Range
    For Each sheet In book.Worksheets
        Set found = FormulasGiving(sheet, xlErrors)
        If Not found Is Nothing Then
            For Each cell In found
                If IsNameError(cell.Value2) Then HasUnresolvedFormula = CallsUs(cell.Formula)
                If HasUnresolvedFormula Then Exit Function
            Next cell
        End If
    Next sheet
End Function

' SpecialCells also gives the empty cells of a merged area, which cannot be compared with an error.
Private Function IsNameError(ByVal content As Variant) As Boolean
    If IsError(content) Then IsNameError = (CStr(content) = CStr(CVErr(xlErrName)))
End Function

' Nothing if there are none, for which SpecialCells raises an error.
Private Function FormulasGiving(ByVal sheet As Worksheet, ByVal kinds As Long) As Range
    On Error Resume Next
    Set FormulasGiving = sheet.Cells.SpecialCells(xlCellTypeFormulas, kinds)
End Function

Private Sub EnterSheet(ByVal sheet As Worksheet)
    Dim found As Range, cell As Range
    If sheet.ProtectContents Then
        NoteLeft "the protected sheet " & sheet.Name
        Exit Sub
    End If
    Set found = FormulasGiving(sheet, xlErrors + xlLogical + xlNumbers + xlTextValues)
    If found Is Nothing Then Exit Sub
    For Each cell In found
        If CallsUs(cell.Formula) Then EnterCell cell
    Next cell
End Sub

' As Object, because Excel 2016 and 2019 have no Formula2 and would not compile it.
Private Sub EnterCell(ByVal cell As Object)
    On Error GoTo failed
    If cell.NumberFormat = "@" Then GoTo failed ' the formula would turn into text
    If cell.HasArray Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Sub
        cell.CurrentArray.FormulaArray = WithBareNames(cell.FormulaArray)
    ElseIf HasFormula2(cell) Then
        cell.Formula2 = WithBareNames(cell.Formula2) ' through Formula, a result would stop spilling
    Else
        cell.Formula = WithBareNames(cell.Formula)
    End If
    enteredCount = enteredCount + 1
    Exit Sub
failed:
    NoteLeft cell.Worksheet.Name & "!" & cell.Address(False, False)
End Sub

Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error Resume Next
    HasFormula2 = (Len(cell.Formula2) > 0)
End Function

Private Sub NoteLeft(ByVal place As String)
    If leftCount = 0 Then firstLeft = place
    leftCount = leftCount + 1
End Sub

' Here and below, splitting at quotation marks leaves the formula's own texts in the odd pieces.
Private Function CallsUs(ByVal formulaText As String) As Boolean
    Dim pieces As Variant, functionName As Variant
    Dim i As Long
    pieces = Split(UCase$(WithBareNames(formulaText)), """")
    For i = 0 To UBound(pieces) Step 2
        For Each functionName In Split(FUNCTION_NAMES, " ")
            If pieces(i) Like "*[!A-Z0-9_.!]" & functionName & "(*" Then CallsUs = True
        Next functionName
    Next i
End Function

Private Function WithBareNames(ByVal formulaText As String) As String
    Dim pieces As Variant, functionName As Variant
    Dim i As Long
    pieces = Split(formulaText, """")
    For i = 0 To UBound(pieces) Step 2
        pieces(i) = Replace(pieces(i), ADD_IN_FILE & "!", "", 1, -1, vbTextCompare)
        If InStr(1, pieces(i), "_xludf.", vbTextCompare) > 0 Then
            For Each functionName In Split(FUNCTION_NAMES, " ")
                pieces(i) = Replace(pieces(i), "_xludf." & functionName & "(", functionName & "(", 1, -1, vbTextCompare)
            Next functionName
        End If
    Next i
    WithBareNames = Join(pieces, """")
End Function
