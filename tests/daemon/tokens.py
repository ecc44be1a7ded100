READ = "read-7f3a9c1e5b2d8046"
WRITE = "write-d41c6e08a7b3f592"
TOKENS = {"read_token": READ, "write_token": WRITE}


def bearer(token):
    return {"authorization": f"Bearer {token}"}
