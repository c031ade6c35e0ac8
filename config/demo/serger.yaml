# A network of mountain huts: five GraphQL services, each in a dialect of its own, and a REST service, as one graph.
# `serger demo` runs all of it. To run the parts: `node services.js`, then `serger serve` in this folder.
locations:
  huts: # Apollo Federation
    url: ${HUTS_URL:-http://127.0.0.1:4001/graphql}
    schema: huts.graphql

  trails: # schema stitching
    url: ${TRAILS_URL:-http://127.0.0.1:4002/graphql}
    schema: trails.graphql

  weather: # Composite Schemas
    url: ${WEATHER_URL:-http://127.0.0.1:4003/graphql}
    schema: weather.graphql
    subscriptions: { protocol: sse }

  reviews: # Bramble
    url: ${REVIEWS_URL:-http://127.0.0.1:4004/graphql}
    schema: reviews.graphql

  bookings: # a plain service, joined by its foreign key
    url: ${BOOKINGS_URL:-http://127.0.0.1:4005/graphql}
    schema: bookings.graphql
    overlay: bookings.relations.graphql

  lifts: # a REST service, called by connectors
    schema: lifts.graphql
    sources:
      api:
        url: ${LIFTS_URL:-http://127.0.0.1:4006/v1}

explorer:
  enabled: true
  query: |
    # Five services answer this.
    query Tonight {
      bookings {
        night
        hut {
          name
          rating
          forecast {
            celsius
          }
          trails {
            name
          }
        }
      }
    }
