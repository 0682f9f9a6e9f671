spring:
  main:
    web-application-type: reactive
  webflux:
    problemdetails:
      enabled: true
server:
  # The page has no login, so it is for this machine only.
  address: 127.0.0.1
  # An open page listens for events without end, and would hold up a graceful shutdown.
  shutdown: immediate
  reactive:
    session:
      timeout: 1d
      cookie:
        name: DESK
        same-site: strict
toolcall:
  mcp:
    serve:
      tools: [listMachines, findMachine, readSensorLog, checkSpareParts, orderPart, repairs]
