; The Inno Setup recipe. packaging/build.py runs it, and gives the version.
[Setup]
AppId=Refugia
AppName=Refugia
AppVersion={#Version}
DefaultDirName={autopf}\Refugia
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SourceDir=..\..
LicenseFile=LICENSE
SetupIconFile=build\refugia.ico
UninstallDisplayIcon={app}\refugia.exe
OutputDir=dist
OutputBaseFilename=Refugia-{#Version}-setup

[Files]
Source: "dist\Refugia\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Refugia"; Filename: "{app}\refugia.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.refugia"; ValueType: string; ValueData: "Refugia.Study"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Refugia.Study"; ValueType: string; ValueData: "Refugia study"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Refugia.Study\DefaultIcon"; ValueType: string; ValueData: "{app}\refugia.exe,0"
Root: HKA; Subkey: "Software\Classes\Refugia.Study\shell\open\command"; ValueType: string; ValueData: """{app}\refugia.exe"" ""%1"""
