"""The mixed-integer programmes that HiGHS solves: cover, the compact model and its cores."""
