autocmd BufNewFile,BufRead *.qt set filetype=qtlang
