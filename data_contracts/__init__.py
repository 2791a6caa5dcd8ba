"""What each input and output must look like, how files are read, and how they are checked."""

from data_contracts import offline as offline
