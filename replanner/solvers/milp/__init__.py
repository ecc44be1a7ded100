"""The problem as mixed-integer programs: written in cvxpy, solved by HiGHS."""
