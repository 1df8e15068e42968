# One server. It shows the museum, or the files of the folder MODELS that SCANCAST_MODELS names:
#
#   MODELS=~/models SCANCAST_MODELS=house.glb docker compose -f docker/compose.yaml up
#
# Unless the tokens are set, it generates them and prints two links. SCANCAST_PUBLIC_URL sets their address.
services:
  scancast:
    image: scancast
    build:
      context: ..
      dockerfile: docker/Dockerfile
    ports:
      - "8080:8080"
    environment:
      - SCANCAST_MODELS
      - SCANCAST_PUBLIC_URL
      - SCANCAST_VIEW_TOKEN
      - SCANCAST_EDIT_TOKEN
    working_dir: /models
    volumes:
      - data:/data
      - ${MODELS:-.}:/models:ro
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

volumes:
  data:
