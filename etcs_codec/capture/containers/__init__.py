"""What holds capture files: folders, archives, compressed files and workbooks.

Everything is read as a stream. A name in an archive is only shown; nothing is written under it.
"""
