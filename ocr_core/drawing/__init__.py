"""Pictures for people: the straightened page, its replica, and the stages of reading it."""
