# Who gets what. A destination gets each event that at least one of its rules matches.
# The destination `all` is built in. See docs/reference/routing-rules.md.
#
#   kulkutie rules check FILE
#   kulkutie rules apply FILE

destinations:
  miku:
    description: Station screens and announcements
    rules:
      - name: track changes
        kind: trackchange
      - name: train routes to commercial tracks
        kind: routeset
        routeType: [T, C]
        commercialTrack: true

  traveller:
    description: Passenger information
    rules:
      - name: train routes
        kind: routeset
        routeType: [T, C]
      - name: track changes
        kind: trackchange

  liike:
    description: Capacity and traffic management
    rules:
      - name: route sets
        kind: routeset
      - name: notifications
        kind: [trackwork, restriction]
      - name: conflicts
        kind: [conflict, impact]
