# electron-builder's own file associations would make Kindred the default for every JPEG. These
# only offer it under "Open with".
!include WordFunc.nsh

!define KINDRED_CLASS "Kindred.Picture"
# This folder is on every user's PATH, so that the PATH itself need not be edited.
!define KINDRED_COMMAND "$LOCALAPPDATA\Microsoft\WindowsApps\kindred.cmd"

!macro forEachExtension ACTION
  !insertmacro ${ACTION} tif
  !insertmacro ${ACTION} tiff
  !insertmacro ${ACTION} btf
  !insertmacro ${ACTION} tf8
  !insertmacro ${ACTION} tf2
  !insertmacro ${ACTION} lsm
  !insertmacro ${ACTION} png
  !insertmacro ${ACTION} jpg
  !insertmacro ${ACTION} jpeg
  !insertmacro ${ACTION} jpe
  !insertmacro ${ACTION} jfif
  !insertmacro ${ACTION} webp
  !insertmacro ${ACTION} avif
  !insertmacro ${ACTION} heic
  !insertmacro ${ACTION} heif
  !insertmacro ${ACTION} hif
  !insertmacro ${ACTION} dng
  !insertmacro ${ACTION} cr2
  !insertmacro ${ACTION} cr3
  !insertmacro ${ACTION} crw
  !insertmacro ${ACTION} nef
  !insertmacro ${ACTION} nrw
  !insertmacro ${ACTION} arw
  !insertmacro ${ACTION} sr2
  !insertmacro ${ACTION} srf
  !insertmacro ${ACTION} raf
  !insertmacro ${ACTION} orf
  !insertmacro ${ACTION} rw2
  !insertmacro ${ACTION} rwl
  !insertmacro ${ACTION} pef
  !insertmacro ${ACTION} srw
  !insertmacro ${ACTION} 3fr
  !insertmacro ${ACTION} fff
  !insertmacro ${ACTION} erf
  !insertmacro ${ACTION} kdc
  !insertmacro ${ACTION} dcr
  !insertmacro ${ACTION} mef
  !insertmacro ${ACTION} mos
  !insertmacro ${ACTION} mrw
  !insertmacro ${ACTION} gpr
  !insertmacro ${ACTION} czi
  !insertmacro ${ACTION} nd2
  !insertmacro ${ACTION} lif
  !insertmacro ${ACTION} dv
  !insertmacro ${ACTION} r3d
  !insertmacro ${ACTION} mrc
  !insertmacro ${ACTION} mrcs
  !insertmacro ${ACTION} map
  !insertmacro ${ACTION} ccp4
  !insertmacro ${ACTION} rec
  !insertmacro ${ACTION} st
  !insertmacro ${ACTION} ali
  !insertmacro ${ACTION} fits
  !insertmacro ${ACTION} fit
  !insertmacro ${ACTION} fts
  !insertmacro ${ACTION} npy
!macroend

!macro offerFor EXTENSION
  WriteRegStr SHELL_CONTEXT "Software\Classes\.${EXTENSION}\OpenWithProgids" "${KINDRED_CLASS}" ""
!macroend

!macro withdrawFrom EXTENSION
  DeleteRegValue SHELL_CONTEXT "Software\Classes\.${EXTENSION}\OpenWithProgids" "${KINDRED_CLASS}"
!macroend

!macro customInstall
  WriteRegStr SHELL_CONTEXT "Software\Classes\${KINDRED_CLASS}" "" "Picture"
  WriteRegStr SHELL_CONTEXT "Software\Classes\${KINDRED_CLASS}\DefaultIcon" "" "$appExe,0"
  WriteRegStr SHELL_CONTEXT "Software\Classes\${KINDRED_CLASS}\shell\open\command" "" '"$appExe" "%1"'
  !insertmacro forEachExtension offerFor
  # SHCNE_ASSOCCHANGED
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"

  # A batch file cannot spell every user's name, so a variable stands for it.
  ${WordReplace} "$INSTDIR" "$LOCALAPPDATA" "%LOCALAPPDATA%" "+" $1
  FileOpen $0 "${KINDRED_COMMAND}" w
  FileWrite $0 '@"$1\resources\bin\kindred.cmd" %*$\r$\n'
  FileClose $0
!macroend

!macro customUnInstall
  Delete "${KINDRED_COMMAND}"
  !insertmacro forEachExtension withdrawFrom
  DeleteRegKey SHELL_CONTEXT "Software\Classes\${KINDRED_CLASS}"
!macroend
