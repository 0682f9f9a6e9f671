toolcall:
  base-url: http://127.0.0.1:9/v1
  model: stand-in
