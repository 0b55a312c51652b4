Attribute VB_Name = "XlreliabSetup"
' What `xlreliab install` fixes for one computer. Nothing here is read from a workbook.
Option Explicit
Option Private Module

#If Win64 Then
    Public Const DLL_NAME As String = "xlwings64-${xlwings_version}.dll"
    Public Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-${xlwings_version}.dll" (ByRef result As Variant, ByVal config As String, ByVal mode As Long) As Long
#Else
    Public Const DLL_NAME As String = "xlwings32-${xlwings_version}.dll"
    Public Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-${xlwings_version}.dll" (ByRef result As Variant, ByVal config As String, ByVal mode As Long) As Long
#End If
Public Declare PtrSafe Function LoadLibrary Lib "kernel32" Alias "LoadLibraryA" (ByVal fileName As String) As LongPtr

Public Const SERVER_MODULE As String = "${server_module}"
Public Const FUNCTION_NAMES As String = "${function_names}"
Public Const MOST_CELLS As Long = ${most_cells}

Public Function ServerCommand() As String
    ServerCommand = ${server_command}
End Function

Public Function DllFolder() As String
    DllFolder = ${dll_folder}
End Function

Public Function TemplateFolder() As String
    TemplateFolder = ${template_folder}
End Function

Public Sub DescribeFunctions()
${descriptions}
End Sub

Private Sub Describe(ByVal functionName As String, ByVal summary As String, ByVal argumentHelp As Variant)
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, _
        Description:=summary, Category:="xlreliab", ArgumentDescriptions:=argumentHelp
End Sub
