"""The text files of the ROADEF 2007 challenge."""
