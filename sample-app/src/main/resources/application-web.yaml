spring:
  main:
    web-application-type: reactive
  webflux:
    problemdetails:
      enabled: true
server:
  # The page has no login, so it is for this machine only.
  address: 127.0.0.1
toolcall:
  web:
    path: /api/chat
  mcp:
    serve:
      tools: [listMachines, findMachine, readSensorLog, checkSpareParts, orderPart, repairs]
