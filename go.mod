module nfpd

go 1.26
