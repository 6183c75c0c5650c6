"""Setting each student a problem of their own, and marking what comes back."""
