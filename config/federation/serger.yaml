# A tool library in Apollo Federation 2. In this folder, run `node services.js`, and then `serger serve`.
# No location names a schema, so the router asks each service for `_service { sdl }`.
locations:
  tools:
    url: ${TOOLS_URL:-http://127.0.0.1:4011/graphql}
  members:
    url: ${MEMBERS_URL:-http://127.0.0.1:4012/graphql}
  loans:
    url: ${LOANS_URL:-http://127.0.0.1:4013/graphql}
