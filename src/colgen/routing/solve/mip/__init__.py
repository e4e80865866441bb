"""The method `mip`: an exact arc-flow model, solved by HiGHS."""
