Attribute VB_Name = "XlreliabOpening"
' Work that waits until Excel has finished opening a workbook.
Option Explicit
Option Private Module

Private openedBooks As Collection
Private helpIsRegistered As Boolean

Public Sub NoteOpened(ByVal book As Workbook)
    If book.IsAddin Then Exit Sub
    If openedBooks Is Nothing Then Set openedBooks = New Collection
    openedBooks.Add book.Name
    ScheduleAfterOpening
End Sub

Public Sub NoteActivated()
    If Not helpIsRegistered Then ScheduleAfterOpening
End Sub

Private Sub ScheduleAfterOpening()
    On Error Resume Next
    Application.OnTime Now, "'" & ThisWorkbook.Name & "'!XlreliabOpening.AfterOpening"
End Sub

' Nobody asked for this work, so it never interrupts with an error. Repair formulas does report.
Public Sub AfterOpening()
    Dim waiting As Collection
    Dim bookName As Variant
    On Error Resume Next
    ' MacroOptions fails while no workbook is visible.
    If Not helpIsRegistered And Not ActiveWorkbook Is Nothing Then
        helpIsRegistered = True
        DescribeFunctions
        ThisWorkbook.Saved = True
    End If
    If openedBooks Is Nothing Then Exit Sub
    Set waiting = openedBooks
    Set openedBooks = Nothing
    For Each bookName In waiting
        RepairIfNeeded Application.Workbooks(bookName)
    Next bookName
End Sub
