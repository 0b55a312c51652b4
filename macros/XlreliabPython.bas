Attribute VB_Name = "XlreliabPython"
' The one Python process that serves every workbook. xlwings' DLL starts it and ends it with Excel.
Option Explicit
Option Private Module

Private Const START_IF_NEEDED As Long = 1
Private Const STOP_SERVER As Long = -1
Private Const CANNOT_START As String = "#PYTHON! xlreliab cannot start Python. Run xlreliab doctor in a command prompt, then press Repair formulas on the xlreliab tab."

Private dllIsLoaded As Boolean
Private startHasFailed As Boolean

' Calls a function of xlreliab.hosts.excel.server. A failure comes back as text for the cell.
Public Function AskPython(ByVal request As String, ByVal arguments As Variant) As Variant
    Dim server As Object
    On Error GoTo failed
    ' Without this, every cell of a workbook would wait for its own failed start.
    If Not startHasFailed Then Set server = RunningServer()
    If server Is Nothing Then
        startHasFailed = True
        AskPython = CANNOT_START
    Else
        AskPython = server.CallUDF(SERVER_MODULE, CStr(request), arguments)
    End If
    Exit Function
failed:
    AskPython = FailureText(Err.Description)
    DropServer
End Function

' The DLL knows a dead server by one error code only. This way the next call starts afresh after any.
Private Sub DropServer()
    Dim unused As Variant
    On Error Resume Next
    XLPyDLLActivateAuto unused, ServerCommand(), STOP_SERVER
End Sub

Public Sub AllowNewStart()
    startHasFailed = False
End Sub

Public Function FailureText(ByVal reason As String) As String
    Dim firstLine As String
    firstLine = Replace(Left$(reason, InStr(reason & vbLf, vbLf) - 1), vbCr, "")
    FailureText = "#PYTHON! The call to Python failed (" & Left$(firstLine, 100) & _
        "). Press Repair formulas on the xlreliab tab. If it fails again, select fewer cells or run xlreliab doctor."
End Function

' Nothing if Python cannot start. The DLL starts it again if it has died.
Private Function RunningServer() As Object
    Dim server As Variant
    On Error GoTo failed
    If Not dllIsLoaded Then dllIsLoaded = (LoadLibrary(DllFolder() & "\" & DLL_NAME) <> 0)
    ' Unless it is loaded by its full path, Windows would look for the DLL in the workbook's folder too.
    If Not dllIsLoaded Then Exit Function
    If XLPyDLLActivateAuto(server, ServerCommand(), START_IF_NEEDED) = 0 Then Set RunningServer = server
    Exit Function
failed:
    Set RunningServer = Nothing
End Function
