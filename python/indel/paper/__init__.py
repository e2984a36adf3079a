"""Shibata and Yashima's figures and tables, computed afresh."""
