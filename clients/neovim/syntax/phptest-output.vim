syntax match PhpTestFailed /^✗ .*/
syntax match PhpTestWarning /^! .*/
syntax match PhpTestSkipped /^[↷…] .*/
syntax match PhpTestFailed /^    -.*/
syntax match PhpTestPassed /^    +.*/
syntax match Directory /^\s*\(at\|from\) .*:\d\+$/
syntax match Comment /^\s*in .*:\d\+$/
