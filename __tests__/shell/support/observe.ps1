# Runs many scripts in one process, because PowerShell starts slowly. The output begins with the shape of the
# script as PowerShell's own parser sees it, so that branches that never run are compared too.
param([string]$Folder)

function Get-Shape([string]$Text) {
    $problems = $null
    $tree = [Management.Automation.Language.Parser]::ParseInput($Text, [ref]$null, [ref]$problems)
    if ($problems) { return 'syntax error' }
    $nodes = foreach ($node in $tree.FindAll({ $true }, $true)) {
        $kind = $node.GetType().Name
        if ($kind -like '*ConstantExpressionAst') { "$kind=$($node.Value)" } else { "$kind$($node.Operator)" }
    }
    $nodes -join ' '
}

function Invoke-Script([string]$Path) {
    # The loop catches a stray `break`.
    do { try { & $Path *>&1 } catch { $_ } } while ($false)
}

$work = Join-Path $Folder work
$count = 0
$observations = foreach ($text in Get-Content -Raw (Join-Path $Folder scripts.json) | ConvertFrom-Json) {
    $path = Join-Path $Folder "$(($count++)).ps1"
    [IO.File]::WriteAllText($path, "$text`n")
    Set-Location $work
    $global:LASTEXITCODE = 0
    $errors = ''
    $lines = foreach ($item in Invoke-Script $path) {
        if ($item -is [Management.Automation.ErrorRecord]) {
            $errors += "$item"
            'error ' + $item.FullyQualifiedErrorId.Replace("$($count - 1).ps1", '')
        } else { "$item" }
    }
    $files = [ordered]@{}
    foreach ($file in [IO.Directory]::GetFiles($work) | Sort-Object) {
        $files[[IO.Path]::GetFileName($file)] = [IO.File]::ReadAllText($file)
        [IO.File]::Delete($file)
    }
    @{ output = @(Get-Shape $text) + $lines -join "`n"; status = $LASTEXITCODE; files = $files; errors = $errors }
}
ConvertTo-Json @($observations) -Depth 3 | Set-Content (Join-Path $Folder observations.json)
