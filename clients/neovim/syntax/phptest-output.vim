syntax match PhpTestFailed /^✗ .*/
syntax match PhpTestWarning /^! .*/
syntax match PhpTestSkipped /^[↷…] .*/
syntax match Directory /^\s*at \zs.*:\d\+$/
